"""What the user can do, each as a coroutine that asks its questions in turn."""
