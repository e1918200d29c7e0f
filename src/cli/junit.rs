//! The results of tests, and their report in JUnit's XML.

use super::status::Status;
use crate::formats::xml::escape;

/// A file that was tested.
pub struct Case {
    pub name: String,
    pub status: Status,
    /// The `output` blocks that were rewritten.
    pub blessed: usize,
    /// As plain text.
    pub diagnostics: String,
    pub seconds: f64,
}

impl Case {
    pub fn has_passed(&self) -> bool {
        self.status == Status::Success
    }
}

pub fn failures(cases: &[Case]) -> usize {
    cases.iter().filter(|case| !case.has_passed()).count()
}

pub fn report(cases: &[Case]) -> String {
    let tests = cases.len();
    let failures = failures(cases);
    let counts = format!(r#"tests="{tests}" failures="{failures}" errors="0""#);

    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    xml += &format!("<testsuites {counts}>\n");
    xml += &format!("  <testsuite name=\"desloc\" {counts}>\n");
    for case in cases {
        let name = escape(&case.name);
        let attributes = format!(
            r#"classname="desloc" name="{name}" time="{:.3}""#,
            case.seconds
        );
        xml += &format!("    <testcase {attributes}>{}</testcase>\n", failure(case));
    }
    xml + "  </testsuite>\n</testsuites>\n"
}

fn failure(case: &Case) -> String {
    if case.has_passed() {
        return String::new();
    }
    let mut lines = case.diagnostics.lines();
    let first_error = lines.find(|line| line.starts_with("error"));
    let summary = escape(first_error.unwrap_or("failed"));
    let details = escape(&case.diagnostics);
    format!(r#"<failure message="{summary}">{details}</failure>"#)
}
