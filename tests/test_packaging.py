import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).resolve().parents[1]


@pytest.mark.parametrize("seed", ["world-borders", "world-languages"])
def test_a_shipped_seed_is_what_its_script_derives(seed, tmp_path):
    script = f"scripts.derive_{seed.replace('-', '_')}"
    subprocess.run([sys.executable, "-m", script, tmp_path], check=True, cwd=ROOT)
    shipped = {path.name: path.read_bytes() for path in (ROOT / "seed" / seed).glob("*.csv")}
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == shipped


def test_compose_publishes_on_loopback_only():
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    ports = [port for service in services.values() for port in service.get("ports", [])]
    assert len(ports) == 3
    assert all(port.startswith("127.0.0.1:") for port in ports)
