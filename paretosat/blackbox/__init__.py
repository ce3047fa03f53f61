"""Two continuous black-box objectives, approximated to a proven gap."""
