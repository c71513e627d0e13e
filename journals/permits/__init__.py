"""The register of issued blanks."""
