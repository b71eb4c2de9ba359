"""Poses from OptiTrack or from a lab's own topics, and a Motive emulator for rehearsals."""
