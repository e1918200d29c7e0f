//! Which files a run has read and written, and so which it must not replace.

use super::paths::{identity, is_same};
use crate::names::composed;
use foldhash::{HashMap, HashSet};
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Ledger {
    /// The files that were read and not made by us.
    sources: HashSet<PathBuf>,
    /// By their folded names, which the names of one file share on any file system.
    written: HashMap<String, Vec<PathBuf>>,
}

impl Ledger {
    pub fn forget_sources(&mut self) {
        self.sources.clear();
    }

    pub fn note_read(&mut self, path: &Path) {
        let path = identity(path);
        if !self.written_like(&path).any(|own| is_same(own, &path)) {
            self.sources.insert(path);
        }
    }

    pub fn note_written(&mut self, path: &Path) {
        let path = identity(path);
        let alike = self.written.entry(folded(&path)).or_default();
        if !alike.contains(&path) {
            alike.push(path);
        }
    }

    fn written_like(&self, path: &Path) -> impl Iterator<Item = &PathBuf> {
        self.written.get(&folded(path)).into_iter().flatten()
    }

    /// The reason, if these files may not be written. Their paths are absolute and without links.
    pub fn admit(&self, targets: &[PathBuf]) -> Result<(), &'static str> {
        let mut names = HashSet::default();
        for target in targets {
            if self.sources.iter().any(|source| is_same(source, target)) {
                return Err("the model is read from it");
            }
            if !names.insert(folded(target)) {
                return Err("it needs two files whose names differ only by case");
            }
            let is_alias =
                |own: &PathBuf| own.file_name() != target.file_name() && is_same(own, target);
            if self.written_like(target).any(is_alias) {
                return Err("this file system takes it for a file that an earlier `export` wrote");
            }
            if cfg!(windows) && names_a_device(target) {
                return Err("Windows keeps that name for a device");
            }
        }
        Ok(())
    }
}

fn folded(path: &Path) -> String {
    composed(&path.to_string_lossy()).to_lowercase()
}

/// Whether a part of the path is a device to Windows, as `CON` and `aux.gen` are.
fn names_a_device(path: &Path) -> bool {
    path.iter().any(|part| {
        let part = part.to_string_lossy().to_ascii_uppercase();
        let stem = part.split('.').next().unwrap_or_default().trim_end();
        match stem.as_bytes() {
            b"CON" | b"PRN" | b"AUX" | b"NUL" => true,
            [b'C', b'O', b'M', port] | [b'L', b'P', b'T', port] => port.is_ascii_digit(),
            _ => false,
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A hard link gives a file two names, as a file system that ignores case does.
    #[cfg(target_os = "linux")]
    #[test]
    fn a_file_is_known_under_each_of_its_names() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| identity(folder.path()).join(name);
        for name in ["model.des", "out.json", "OUT.json"] {
            std::fs::write(path(name), name).unwrap();
        }
        std::fs::hard_link(path("model.des"), path("Model.des")).unwrap();
        std::fs::hard_link(path("out.json"), path("Out.json")).unwrap();

        let mut ledger = Ledger::default();
        ledger.note_read(&path("model.des"));
        ledger.note_written(&path("out.json"));
        ledger.note_read(&path("out.json"));
        let admits = |name: &str| ledger.admit(&[path(name)]).is_ok();
        assert!(!admits("model.des") && !admits("Model.des") && !admits("Out.json"));
        assert!(admits("MODEL.des") && admits("out.json") && admits("OUT.json"));
        assert!(ledger.admit(&[path("x.H"), path("x.h")]).is_err());
    }

    #[test]
    fn a_device_is_one_in_any_case_and_with_any_extension() {
        for name in ["CON", "out/Aux.gen", "nul.events.tsv", "lpt1/a.gen"] {
            assert!(names_a_device(Path::new(name)), "{name}");
        }
        for name in ["CON_2.gen", "control.c", "COM.gen", "a.con"] {
            assert!(!names_a_device(Path::new(name)), "{name}");
        }
    }
}
