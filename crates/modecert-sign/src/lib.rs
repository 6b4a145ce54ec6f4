//! OpenSSH signatures and allowed signers for modecert certificates.
