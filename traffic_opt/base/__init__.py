"""What every layer uses: the clock, errors, files and text. It knows nothing of logs."""
