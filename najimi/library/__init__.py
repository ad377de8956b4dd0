"""What `import najimi` offers, put together from the engine's parts."""
