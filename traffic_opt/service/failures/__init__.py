"""What has failed, what staff should do about it, and when it is worth another try."""
