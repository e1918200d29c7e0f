//! What people look at and deploy: pictures, the report, and C and Structured Text.

pub mod c;
mod layout;
pub mod picture;
pub mod report;
pub mod st;
mod unit;

pub use picture::Picture;
