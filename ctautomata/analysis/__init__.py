"""Questions about a sequence, answered for all n."""
