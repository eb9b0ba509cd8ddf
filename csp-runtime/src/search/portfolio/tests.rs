//! Each strategy against brute force.
