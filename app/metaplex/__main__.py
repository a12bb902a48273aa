"""`python -m metaplex`."""

from metaplex.cli.main import main

main()
