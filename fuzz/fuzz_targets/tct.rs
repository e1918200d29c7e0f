#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    desloc::evaluate(
        "import \"f.ads\" as M",
        &desloc::Options::default().file("f.ads", bytes).check_only(),
    );
});
