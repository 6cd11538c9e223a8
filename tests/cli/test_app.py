"""What stops `interage app` before it serves. tests/viz/app has the app that does."""

import errno
import socket

from click.testing import CliRunner

from interage.cli import main


def refusal(*options):
    result = CliRunner().invoke(main, ["app", "--no-open", *options])
    assert result.exit_code == 2
    return result.stderr


def test_a_busy_port_is_named_with_the_remedy():
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        message = refusal("--port", str(port))
    assert f"Port {port} is in use" in message
    assert "--port" in message


def test_an_address_that_the_system_refuses(monkeypatch):
    def refuse(address, family):
        raise OSError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(socket, "create_server", refuse)
    assert "Cannot listen on '127.0.0.1', port 80: Permission denied" in refusal("--port", "80")


def test_a_missing_calibration_file(tmp_path):
    assert "There is no file" in refusal("--port", "0", "--calibration", str(tmp_path / "x.json"))
