"""Runs past logs again as they would have been run then, and judges both versions on the real ratings."""
