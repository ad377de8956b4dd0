"""Long work: queued by a request, and done by a worker under a lease."""
