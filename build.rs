//! Hashes the core's source, so that a checkpoint or a worker of another build can be told from this one.

use std::path::{Path, PathBuf};
use std::{fs, io};

fn sources(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            paths.extend(sources(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            paths.push(path);
        }
    }
    paths.sort();
    Ok(paths)
}

fn main() -> io::Result<()> {
    // FNV-1a, since the standard hasher may change with the compiler.
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    for path in sources(Path::new("src"))? {
        for byte in fs::read(path)?.into_iter().filter(|&byte| byte != b'\r') {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
    }
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rustc-env=SOURCE_HASH={hash:016x}");
    Ok(())
}
