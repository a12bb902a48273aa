import subprocess
import sys
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[1]


def test_world_borders_is_what_its_script_derives(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts/derive_world_borders.py", tmp_path], check=True)
    for name in ("edges.csv", "vertices.csv"):
        assert (tmp_path / name).read_bytes() == (ROOT / "seed/world-borders" / name).read_bytes()


def test_compose_publishes_on_loopback_only():
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    ports = [port for service in services.values() for port in service.get("ports", [])]
    assert len(ports) == 3
    assert all(port.startswith("127.0.0.1:") for port in ports)
