use desloc::{Evaluation, Options};
use std::path::{Path, PathBuf};

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn example(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("examples/{name}.des"))).unwrap()
}

pub fn succeed_with(source: &str, options: &Options) -> Evaluation {
    let evaluation = desloc::evaluate(source, options);
    assert!(
        evaluation.is_success(),
        "{source}\n{}",
        evaluation
            .diagnostics()
            .iter()
            .map(ToString::to_string)
            .collect::<String>()
    );
    evaluation
}

pub fn succeed(source: &str) -> Evaluation {
    succeed_with(source, &Options::default())
}

/// The code and the line of each error.
pub fn errors_with(source: &str, options: &Options) -> Vec<(&'static str, usize)> {
    desloc::evaluate(source, options)
        .diagnostics()
        .iter()
        .filter(|one| one.is_error)
        .map(|one| (one.code, one.line))
        .collect()
}

pub fn errors(source: &str) -> Vec<(&'static str, usize)> {
    errors_with(source, &Options::default())
}

pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code().unwrap_or(-1),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

impl Ran {
    #[track_caller]
    pub fn ends(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        self
    }
}

/// A scratch folder in which commands run.
pub struct Folder(tempfile::TempDir);

pub const DESLOC: &str = env!("CARGO_BIN_EXE_desloc");

impl Folder {
    pub fn new() -> Self {
        Self(
            tempfile::Builder::new()
                .prefix("desloc é ")
                .tempdir()
                .unwrap(),
        )
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn program(
        &self,
        program: impl AsRef<std::ffi::OsStr>,
        arguments: &[&str],
        input: &str,
    ) -> Ran {
        let mut command = assert_cmd::Command::new(program);
        command
            .args(arguments)
            .current_dir(self.0.path())
            .write_stdin(input)
            .timeout(std::time::Duration::from_secs(300))
            .output()
            .unwrap()
            .into()
    }

    pub fn desloc(&self, line: &str) -> Ran {
        self.program(DESLOC, &line.split_whitespace().collect::<Vec<_>>(), "")
    }

    /// A shell line in which `$0` is the command.
    pub fn shell(&self, line: &str) -> Ran {
        self.program("sh", &["-c", line, DESLOC], "")
    }
}
