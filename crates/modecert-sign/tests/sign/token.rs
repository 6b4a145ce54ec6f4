//! Plays the part of a hardware token, as OpenSSH's PROTOCOL.u2f describes it.

use ssh_key::public::{EcdsaPublicKey, KeyData, SkEcdsaSha2NistP256, SkEd25519};
use ssh_key::{Algorithm, HashAlg, LineEnding, PrivateKey, PublicKey, Signature, SshSig};

use crate::keygen::{Keygen, MESSAGE};

const APPLICATION: &str = "ssh:";
const FLAGS_AND_COUNTER: [u8; 5] = [1, 0, 0, 0, 9];

pub struct Token {
    pub keygen: Keygen,
    pub public: PublicKey,
    private: PrivateKey,
}

impl Token {
    /// `kind` is `ed25519` or `ecdsa`.
    pub fn new(kind: &str) -> Self {
        let keygen = Keygen::new(&["-t", kind]);
        let private = PrivateKey::from_openssh(keygen.read("key")).unwrap();
        let public = match private.public_key().key_data() {
            KeyData::Ed25519(point) => KeyData::SkEd25519(SkEd25519::new(*point, APPLICATION)),
            KeyData::Ecdsa(EcdsaPublicKey::NistP256(point)) => {
                KeyData::SkEcdsaSha2NistP256(SkEcdsaSha2NistP256::new(*point, APPLICATION))
            }
            _ => panic!("no token holds {kind} keys"),
        };
        Self {
            keygen,
            public: public.into(),
            private,
        }
    }

    /// A signature of [`MESSAGE`] that gives its type as `label`.
    pub fn signature(&self, label: Algorithm) -> Signature {
        let data = SshSig::signed_data("modecert", HashAlg::Sha512, MESSAGE).unwrap();
        let sha256 = |bytes: &[u8]| HashAlg::Sha256.digest(bytes).as_slice().to_vec();
        let signed = [
            sha256(APPLICATION.as_bytes()),
            FLAGS_AND_COUNTER.to_vec(),
            sha256(&data),
        ];
        let inner: Signature = signature::Signer::sign(&self.private, &signed.concat());
        Signature::new(label, [inner.as_bytes(), &FLAGS_AND_COUNTER].concat()).unwrap()
    }

    pub fn signature_file(&self, label: Algorithm) -> String {
        let key = self.public.key_data().clone();
        let signature = SshSig::new(key, "modecert", HashAlg::Sha512, self.signature(label));
        signature.unwrap().to_pem(LineEnding::LF).unwrap()
    }
}
