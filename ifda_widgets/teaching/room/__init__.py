"""The Wi-Fi app's plan of the room, which shows where the phone was misplaced."""
