//! Every operation of the builder, through the harness.

mod arrays;
mod expressions;
mod globals;
mod kernels;
