#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    desloc::evaluate(
        "import \"f.hoa\" as M",
        &desloc::Options::default().file("f.hoa", bytes).check_only(),
    );
});
