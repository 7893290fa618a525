"""What staff can do to a proposal. Each step works on a `Revision`, and says what it did."""
