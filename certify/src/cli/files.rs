//! Writes a task's files, each whole or not at all.

use crate::failure::{Failure, Result};
use crate::session::File;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

/// Better to learn this now than after a long computation.
pub fn check_folder(folder: &Path) -> Result<()> {
    match folder.ancestors().find(|path| path.exists()) {
        Some(path) if !path.is_dir() => {
            Err(Failure::input("--out must be a folder, but this is a file").in_file(path))
        }
        _ => Ok(()),
    }
}

/// The file that a symbolic link leads to, whether or not it exists yet.
fn through_links(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), follow)
        .take(40)
        .last()
        .unwrap_or_default()
}

fn stage(path: &Path, content: &str) -> std::io::Result<tempfile::TempPath> {
    if path.exists() && !path.is_file() || path.is_symlink() {
        let kind = if path.is_dir() {
            ErrorKind::IsADirectory
        } else {
            ErrorKind::Other
        };
        return Err(std::io::Error::new(
            kind,
            "it exists and is not an ordinary file",
        ));
    }
    let folder = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    // Opened as an ordinary file, so that it gets the usual permissions and not a secret's.
    let mut file =
        tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
    if let Ok(old) = path.metadata() {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(content.as_bytes())?;
    Ok(file.into_temp_path())
}

/// Writes every file beside its place first, so that a full disk leaves the old files as they were.
/// An error comes with the path that it is about.
pub fn write_all<'a>(files: &[(&'a Path, &str)]) -> Result<(), (&'a Path, std::io::Error)> {
    let mut staged = Vec::new();
    for &(path, content) in files {
        staged.push((
            path,
            stage(&through_links(path), content).map_err(|error| (path, error))?,
        ));
    }
    for (path, file) in staged {
        file.persist(through_links(path))
            .map_err(|refusal| (path, refusal.error))?;
    }
    Ok(())
}

pub fn write(files: &[File], folder: &Path) -> Result<Vec<PathBuf>> {
    let paths: Vec<PathBuf> = files
        .iter()
        .map(|file| {
            if file.requested {
                file.path.clone()
            } else {
                folder.join(&file.path)
            }
        })
        .collect();
    let placed: Vec<(&Path, &str)> = paths
        .iter()
        .zip(files)
        .map(|(path, file)| (&**path, &*file.content))
        .collect();
    write_all(&placed).map_err(|(path, error)| {
        Failure::input(format!("cannot write it: {error}")).in_file(path)
    })?;
    Ok(paths)
}

pub fn describe(written: &[PathBuf], folder: &Path) -> Option<String> {
    match written {
        [] => None,
        [others @ .., last] if others.len() > 3 => Some(format!(
            "{} and {} more files in {}",
            last.display(),
            others.len(),
            folder.display()
        )),
        few => Some(
            few.iter()
                .map(|path| path.display().to_string())
                .collect::<Vec<_>>()
                .join(", "),
        ),
    }
}
