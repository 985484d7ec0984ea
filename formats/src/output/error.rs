use std::io;

use hybrep_engine::picture::DrawError;

/// Why a model could not be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The destination refused the bytes.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// A picture could not be drawn.
    #[error(transparent)]
    Draw(#[from] DrawError),
    /// A body has no mesh.
    #[error("part \"{part}\" has not been tessellated")]
    NotTessellated {
        /// The name of the body's part.
        part: String,
    },
    /// The format is one of cells, and the model has none that are measured.
    #[error("the model has no measured cells")]
    NoCells,
    /// A placement flattens its part, or is not finite.
    #[error("instance \"{instance}\" has a placement that is flat or not finite")]
    Placement {
        /// The name of the instance.
        instance: String,
    },
    /// A coordinate is not finite in the format's numbers.
    #[error("part \"{part}\" has a coordinate that the format cannot hold")]
    Coordinate {
        /// The name of the part.
        part: String,
    },
    /// The precision is not a share of a body's size.
    #[error("the precision must be above 0 and at most 0.1, not {0}")]
    Precision(f64),
    /// A body refers to members that are not its own, or has geometry that cannot be stored.
    #[error("part \"{part}\" cannot be stored: {cause}")]
    Body {
        /// The name of the part.
        part: String,
        /// What is wrong with it.
        cause: &'static str,
    },
    /// The levels of detail are too many, or out of order.
    #[error("its levels cannot be stored: {0}")]
    Levels(&'static str),
    /// The GLB container counts its bytes in 32 bits.
    #[error("it would take {:.1} GB, and GLB holds 4 GB at most; use a coarser tolerance", *.bytes as f64 / 1e9)]
    TooManyBytes {
        /// The size that the file would have.
        bytes: u64,
    },
    /// A stream of a PDF counts its bytes in 31 bits.
    #[error("its 3D data would pass 2 GB; use a coarser tolerance, or write part of the model")]
    TooLargeForPdf,
    /// Binary STL counts its triangles in 32 bits.
    #[error("it would hold {triangles} triangles, and STL holds {} at most; use GLB", u32::MAX)]
    TooManyTriangles {
        /// The triangles of all instances.
        triangles: u64,
    },
}
