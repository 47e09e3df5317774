//! Formats that are recognised but not read, each with the way to export it.

use crate::failure::{Failure, Result};

const AS_CSV: &str = "load it where it was made, and save it as CSV";
const FROM_PANDAS: &str = "load it in pandas, and write it with to_csv(index=False)";
const FROM_MATLAB: &str =
    "in MATLAB, write it with writematrix(A, \"a.csv\"); in Python, with scipy.io.mmwrite";
const FROM_R: &str = "in R, write it with write.csv(x, \"x.csv\", row.names = FALSE)";
const UNPACK: &str = "unpack it first; only gzip is read as it is";
const AS_GRAPHML: &str = "open it in NetworkX, igraph or Gephi, and export it as GraphML";

/// Where the signature stands, the signature, what it marks, and the way out.
const BINARY: [(usize, &[u8], &str, &str); 19] = [
    (
        0,
        b"PK\x03\x04",
        "a workbook (xlsx, ods), an npz file or another zip archive",
        "export the sheet as CSV, or unpack the archive",
    ),
    (
        0,
        b"\xd0\xcf\x11\xe0",
        "an Excel workbook (xls)",
        "export the sheet as CSV",
    ),
    (0, b"MATLAB ", "a MATLAB .mat file", FROM_MATLAB),
    (0, b"\x89HDF", "an HDF5 file", AS_CSV),
    (
        0,
        b"\x93NUMPY",
        "a NumPy .npy file",
        "write it with numpy.savetxt(\"a.csv\", a, delimiter=\",\")",
    ),
    (0, b"PAR1", "a Parquet file", FROM_PANDAS),
    (0, b"ARROW1", "an Arrow or Feather file", FROM_PANDAS),
    (0, b"\x80\x04\x95", "a Python pickle", AS_CSV),
    (0, b"\x80\x05\x95", "a Python pickle", AS_CSV),
    (0, b"X\n\0\0", "an R .rds file", FROM_R),
    (0, b"RDX2\n", "an R .RData file", FROM_R),
    (0, b"RDX3\n", "an R .RData file", FROM_R),
    (0, b"SQLite format", "an SQLite database", AS_CSV),
    (0, b"%PDF-", "a PDF document", AS_CSV),
    (4, b"1AY&SY", "a bzip2 archive", UNPACK),
    (0, b"\xfd7zXZ", "an xz archive", UNPACK),
    (0, b"\x28\xb5\x2f\xfd", "a Zstandard archive", UNPACK),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (257, b"ustar", "a tar archive", UNPACK),
];

/// How the first line that is no comment starts, in lower case; the extensions; what it is; the way
/// out.
const TEXT: [(&[&str], &[&str], &str, &str); 10] = [
    (
        &["@relation"],
        &["arff"],
        "Weka's ARFF",
        "save it as CSV from Weka, or with scipy.io.arff and pandas",
    ),
    (
        &[">>graph6", ">>sparse6"],
        &["g6", "s6", "d6"],
        "graph6 or sparse6",
        AS_GRAPHML,
    ),
    (
        &["dl n=", "dl n =", "dl nr"],
        &["dl"],
        "UCINET's DL",
        AS_GRAPHML,
    ),
    (&["nodedef>"], &["gdf"], "GUESS's GDF", AS_GRAPHML),
    (
        &["leda.graph"],
        &["leda", "gw"],
        "LEDA's graph format",
        AS_GRAPHML,
    ),
    (&["(tlp"], &["tlp"], "Tulip's TLP", AS_GRAPHML),
    (&[], &["tgf", "lgl", "vna"], "TGF, LGL or VNA", AS_GRAPHML),
    (
        &[],
        &["rb", "hb", "rua", "rsa"],
        "a Harwell–Boeing matrix",
        "convert it to Matrix Market, with scipy.io",
    ),
    (
        &["<!doctype html", "<html"],
        &[],
        "a web page",
        "download the raw file, not the page that shows it",
    ),
    (
        &["version https://git-lfs"],
        &[],
        "a Git LFS pointer",
        "fetch the file itself, with git lfs pull",
    ),
];

fn refuse(what: &str, help: &str) -> Result<()> {
    Err(Failure::input(format!("this is {what}, which certify does not read")).help(help))
}

pub fn refuse_binary(bytes: &[u8]) -> Result<()> {
    let marks = |offset: usize, signature| {
        bytes
            .get(offset..)
            .is_some_and(|rest| rest.starts_with(signature))
    };
    // A title row may start with the word MATLAB too.
    let is_title = bytes.starts_with(b"MATLAB ") && !marks(11, b"MAT-file");
    BINARY
        .iter()
        .find(|kind| marks(kind.0, kind.1) && !is_title)
        .map_or(Ok(()), |kind| refuse(kind.2, kind.3))
}

pub fn refuse_text(first_line: &str, extension: &str) -> Result<()> {
    let start = first_line
        .trim_start()
        .chars()
        .take(30)
        .collect::<String>()
        .to_lowercase();
    let found = TEXT.iter().find(|kind| {
        kind.0.iter().any(|mark| start.starts_with(mark)) || kind.1.contains(&extension)
    });
    found.map_or(Ok(()), |kind| refuse(kind.2, kind.3))
}
