"""`python -m paretosat`."""

from paretosat.cli import main

if __name__ == "__main__":
    main()
