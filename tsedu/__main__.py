"""``python -m tsedu`` is the ``tsedu`` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
