"""`python -m traffic_opt`."""

from traffic_opt.cli import main

if __name__ == "__main__":
    main()
