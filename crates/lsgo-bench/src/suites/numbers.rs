//! The official numbers, which `cargo xtask data` puts in the crate's `data` folder.

pub(super) const CEC2008: &[u8] = include_bytes!("../../data/cec2008.bin");
pub(super) const CEC2013: &[u8] = include_bytes!("../../data/cec2013.bin");

/// One of a file's arrays. Each is a count in 32 bits and then that many doubles, little-endian.
pub(super) fn array(mut file: &[u8], index: usize) -> Vec<f64> {
    let mut bytes: &[u8] = &[];
    for _ in 0..=index {
        let (count, rest) = file.split_first_chunk().expect("the embedded file has every array");
        (bytes, file) = rest.split_at(u32::from_le_bytes(*count) as usize * size_of::<f64>());
    }
    bytes.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect()
}
