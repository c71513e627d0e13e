from tests.setup.conftest import pages

__all__ = ["pages"]
