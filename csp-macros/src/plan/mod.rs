//! Decides what each statement becomes.
