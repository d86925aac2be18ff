import shlex

import pytest
from click.testing import CliRunner

from skcolormorph.cli import main
from skcolormorph.datasets import load_textures
from skcolormorph.io import imwrite


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a command line in an empty folder, and check its exit status. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        result = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture(scope="session")
def patches():
    """The 24 built-in patches of each class."""
    textures = load_textures()
    return {name: textures.data[textures.target == label] for label, name in enumerate(textures.target_names)}


@pytest.fixture
def put(tmp_path):
    """Write an image, or bytes, at a path in the folder where commands run."""

    def put(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, bytes):
            path.write_bytes(content)
        else:
            imwrite(path, content)
        return content

    return put
