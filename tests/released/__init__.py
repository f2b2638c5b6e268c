"""What each release offered and wrote, recorded by that release and never rewritten."""
