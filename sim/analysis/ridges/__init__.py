"""The ridges that the swell of distant storms leaves in a spectrogram."""
