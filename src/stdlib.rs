//! The prelude and the standard library, which are written in the language.

pub const PRELUDE: &str = include_str!("../stdlib/prelude.des");

pub const MODULES: [(&str, &str); 3] = [
    ("devices", include_str!("../stdlib/devices.des")),
    ("manufacturing", include_str!("../stdlib/manufacturing.des")),
    ("patterns", include_str!("../stdlib/patterns.des")),
];

/// The module that has a template of this name.
pub fn module_declaring(name: &str) -> Option<&'static str> {
    let head = format!("\ntemplate {name}(");
    MODULES
        .iter()
        .find(|(_, text)| text.contains(&head))
        .map(|(module, _)| *module)
}
