//! Files that a word processor wrote, where plain text was wanted.

const SIGNATURES: [(&[u8], &str); 4] = [
    (b"{\\rtf", "a Rich Text (RTF) file"),
    (b"PK\x03\x04", "a Word, Pages or other zipped document"),
    (b"\xd0\xcf\x11\xe0", "a Word document"),
    (b"%PDF-", "a PDF"),
];

/// A sentence that says what a file is, if its first bytes show that it is not plain text.
pub fn foreign_format(bytes: &[u8]) -> Option<String> {
    let (_, kind) = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature))?;
    Some(format!("This is {kind}, not plain text. Save it as plain text, in UTF-8."))
}
