import pytest

from tests.support.api import Railway


@pytest.fixture
def folder(settings, tmp_path):
    """A data folder that knows nothing of other tests' ledgers."""
    settings.DATA_DIR, settings.BACKUP_DIR = tmp_path, tmp_path / "backups"
    return tmp_path


@pytest.fixture
def line(committing_admin, folder):
    """One train has run, and another holds the line."""
    line = Railway(committing_admin).staffed()
    line.agree(2001)
    line.send_off(2001)
    line.take_in(2001)
    line.agree(2003)
    line.send_off(2003)
    return line
