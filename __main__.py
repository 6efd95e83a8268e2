"""`python -m three_view` is the `three-view` command."""

from .addon.command import main

if __name__ == "__main__":
    raise SystemExit(main())
