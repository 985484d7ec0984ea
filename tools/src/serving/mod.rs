//! The viewer's server. It answers on loopback, to its own page alone, about one model.

mod feed;
mod http;
mod routes;
mod store;

pub(crate) use http::Request;
pub(crate) use routes::Server;
pub(crate) use store::Store;
