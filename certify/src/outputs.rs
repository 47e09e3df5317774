//! The files of a command. They are gathered in memory, and each is then written whole or not at all.

use crate::certificate::{self, Certificate, CertificateFile};
use crate::checker;
use crate::failure::{Failure, Result};
use serde::Serialize;
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Outputs {
    folder: Option<PathBuf>,
    files: Vec<(PathBuf, String)>,
}

/// JSON for people to read, with the innermost lists and objects each on one line.
pub fn json(value: &impl Serialize) -> String {
    fn write(value: &serde_json::Value, depth: usize, out: &mut String) {
        use serde_json::Value::{Array, Object};
        let flat = value.to_string();
        let (members, ends): (Vec<_>, _) = match value {
            Array(items) if flat.len() > 100 && items.iter().any(|v| v.is_array() || v.is_object()) => {
                (items.iter().map(|v| (None, v)).collect(), ['[', ']'])
            }
            Object(fields) if flat.len() > 100 || depth == 0 => {
                (fields.iter().map(|(key, v)| (Some(key), v)).collect(), ['{', '}'])
            }
            _ => return out.push_str(&flat),
        };
        out.push(ends[0]);
        for (k, (key, member)) in members.into_iter().enumerate() {
            out.extend([if k > 0 { ",\n" } else { "\n" }, &"  ".repeat(depth + 1)]);
            out.extend(key.map(|key| format!("{}: ", serde_json::Value::from(key.as_str()))));
            write(member, depth + 1, out);
        }
        out.push_str(&format!("\n{}{}", "  ".repeat(depth), ends[1]));
    }
    let mut text = String::new();
    write(&serde_json::to_value(value).expect("reports have only string keys"), 0, &mut text);
    text + "\n"
}

impl Outputs {
    pub fn new(folder: Option<PathBuf>) -> Result<Self> {
        // Better to learn this now than after a long computation.
        match folder.iter().flat_map(|folder| folder.ancestors()).find(|path| path.exists()) {
            Some(path) if !path.is_dir() => {
                Err(Failure::input("--out must be a folder, but this is a file").in_file(path))
            }
            _ => Ok(Self { folder, files: Vec::new() }),
        }
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// Adds a file to the output folder and returns its name. Without a folder, nothing is made.
    pub fn add(&mut self, name: &str, content: impl FnOnce() -> Result<String>) -> Result<Option<String>> {
        let Some(folder) = &self.folder else { return Ok(None) };
        self.add_at(folder.join(name), content()?);
        Ok(Some(name.into()))
    }

    /// The content of a file that has been added to the folder.
    pub fn pending(&self, name: &str) -> Option<&str> {
        let path = self.folder.as_ref()?.join(name);
        self.files.iter().find(|(other, _)| *other == path).map(|(_, content)| content.as_str())
    }

    /// Adds a file at a path that the user named.
    pub fn add_at(&mut self, path: PathBuf, content: String) {
        self.files.retain(|(other, _)| *other != path);
        self.files.push((path, content));
    }

    /// No verdict is given on a certificate that the checker has not accepted.
    pub fn certify(&mut self, name: &str, certificate: Certificate) -> Result<Option<String>> {
        checker::check(&certificate)
            .map_err(|cause| Failure::no_answer(format!("the checker rejected the certificate for {name}: {cause}")))?;
        self.add_checked(name, certificate)
    }

    /// Adds a certificate that the checker has just accepted.
    pub fn add_checked(&mut self, name: &str, certificate: Certificate) -> Result<Option<String>> {
        self.add(&format!("certificates/{name}.json"), || {
            Ok(json(&CertificateFile { version: certificate::VERSION, certificate }))
        })
    }

    /// Writes every file beside its place first, so that a full disk leaves the old files as they were.
    pub fn write(self) -> Result<Vec<PathBuf>> {
        let failed =
            |path: &Path, error: std::io::Error| Failure::input(format!("cannot write it: {error}")).in_file(path);
        let staged: Vec<_> = self
            .files
            .iter()
            .map(|(path, content)| stage(path, content).map_err(|e| failed(path, e)))
            .collect::<Result<_>>()?;
        for (file, (path, _)) in staged.into_iter().zip(&self.files) {
            file.persist(path).map_err(|e| failed(path, e.error))?;
        }
        Ok(self.files.into_iter().map(|(path, _)| path).collect())
    }
}

fn stage(path: &Path, content: &str) -> std::io::Result<tempfile::TempPath> {
    if path.exists() && !path.is_file() {
        return Err(std::io::Error::other("it exists and is not an ordinary file"));
    }
    let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    // Opened as an ordinary file, so that it gets the usual permissions and not a secret's.
    let mut file = tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
    file.write_all(content.as_bytes())?;
    Ok(file.into_temp_path())
}
