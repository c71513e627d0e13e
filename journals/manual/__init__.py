"""The Russian manual: the Markdown chapters of the folder `manual`, as pages and as one PDF."""
