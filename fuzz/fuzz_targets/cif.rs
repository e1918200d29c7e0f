#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    desloc::evaluate(
        "import \"f.cif\" as M",
        &desloc::Options::default().file("f.cif", bytes).check_only(),
    );
});
