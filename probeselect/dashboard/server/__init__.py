"""The web server around the dashboard: listening, login and health."""
