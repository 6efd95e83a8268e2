"""What a user or a script can ask for."""
