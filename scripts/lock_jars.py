"""Write a lock of Neo4j's jars. Needs Maven.

With no arguments, it rewrites the shipped lock for `jars.VERSION`.
"""

import argparse
import hashlib
import re
import subprocess
import tempfile
from pathlib import Path

from metaplex.store.local import jars

POM = f"""<project><modelVersion>4.0.0</modelVersion>
<groupId>lock</groupId><artifactId>lock</artifactId><version>1</version><dependencies>
<dependency><groupId>org.neo4j</groupId><artifactId>neo4j</artifactId>
<version>{{version}}</version></dependency>
<dependency><groupId>org.neo4j.client</groupId><artifactId>{jars.BROWSER}</artifactId>
<version>5.24.0</version></dependency>
</dependencies></project>"""
LISTED = re.compile(r"([\w.-]+):([\w.-]+):jar:(?:([\w.-]+):)?([\w.-]+):\w+:(.+?\.jar)")


def main() -> None:
    """Let Maven resolve the runtime dependencies, and note each one's SHA-256."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("version", nargs="?", default=jars.VERSION)
    parser.add_argument("lock", nargs="?", type=Path, default=jars.LOCK)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pom.xml").write_text(POM.format(version=arguments.version))
        command = "mvn -q -B dependency:list -DincludeScope=runtime -DoutputFile=list.txt"
        subprocess.run(
            [*command.split(), "-DoutputAbsoluteArtifactFilename=true"], cwd=folder, check=True
        )
        found = LISTED.findall(Path(folder, "list.txt").read_text())
    lines = [
        ":".join(filter(None, (group, artifact, version, classifier)))
        + f" {hashlib.sha256(Path(path).read_bytes()).hexdigest()}\n"
        for group, artifact, classifier, version, path in found
    ]
    title = "# Maven coordinates and SHA-256, written by scripts/lock_jars.py.\n"
    arguments.lock.write_text(title + "".join(sorted(lines)))


if __name__ == "__main__":
    main()
