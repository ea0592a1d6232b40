import java.io.File;
import java.nio.file.Files;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import javax.security.auth.callback.CallbackHandler;
import org.apache.ws.security.*;
import org.apache.ws.security.message.*;
import org.apache.ws.security.message.token.SecurityTokenReference;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/**
 * The symmetric binding with derived keys. Its jobs are "ask FILE VERSION ORDER",
 * "answer FILE VERSION ORDER" and "read FILE", where VERSION is 1 for 2005/02 or 2.
 */
class Symmetric {
  /** Protects a request for the server under a new key, which is kept for "read". */
  static void ask(Document document, String[] job, File secret) throws Exception {
    WSSecHeader header = new WSSecHeader();
    header.insertSecurityHeader(document);
    WSSecEncryptedKey key = new WSSecEncryptedKey();
    key.setUserInfo("server");
    key.setKeyIdentifierType(WSConstants.THUMBPRINT_IDENTIFIER);
    key.setKeyEncAlgo(WSConstants.KEYTRANSPORT_RSAOEP);
    key.prepare(document, Wss4j.crypto);
    Files.write(secret.toPath(), key.getEphemeralKey());
    WSSecUsernameToken user = new WSSecUsernameToken();
    user.setUserInfo("ann", "sesame");
    user.build(document, header);
    protect(document, header, job, it -> {
      it.setExternalKey(key.getEphemeralKey(), key.getId());
      it.setCustomValueType(WSConstants.WSS_ENC_KEY_VALUE_TYPE);
    }, List.of(new WSEncryptionPart("UsernameToken", WSConstants.WSSE_NS, "Element")),
      List.of(new WSEncryptionPart("seal", "urn:vault", "Header")));
    key.prependToHeader(header);
  }

  /** Checks a request, and turns it into a reply with the same body that confirms its signatures. */
  static void answer(Document document, String[] job) throws Exception {
    List<WSSecurityEngineResult> results =
        new WSSecurityEngine().processSecurityHeader(document, null, Wss4j.passwords, Wss4j.crypto);
    Element headers = (Element) document.getDocumentElement().getFirstChild();
    while (headers.hasChildNodes()) headers.removeChild(headers.getFirstChild());
    WSSecHeader header = new WSSecHeader();
    header.insertSecurityHeader(document);
    // A confirmation relies on this prefix, which WSS4J omits since the request's envelope has another.
    header.getSecurityHeader().setAttributeNS(WSConstants.XMLNS_NS, "xmlns:wsu", WSConstants.WSU_NS);
    List<WSEncryptionPart> confirmations = new ArrayList<>();
    WSSecurityEngineResult key = null;
    for (WSSecurityEngineResult result : results) {
      if (result.get(WSSecurityEngineResult.TAG_ENCRYPTED_EPHEMERAL_KEY) != null) key = result;
      byte[] value = (byte[]) result.get(WSSecurityEngineResult.TAG_SIGNATURE_VALUE);
      if (value == null) continue;
      WSSecSignatureConfirmation confirmation = new WSSecSignatureConfirmation();
      confirmation.build(document, value, header);
      confirmations.add(new WSEncryptionPart(confirmation.getId(), "Element"));
    }
    byte[] secret = (byte[]) key.get(WSSecurityEngineResult.TAG_SECRET);
    byte[] wrapped = (byte[]) key.get(WSSecurityEngineResult.TAG_ENCRYPTED_EPHEMERAL_KEY);
    protect(document, header, job, it -> {
      SecurityTokenReference reference = new SecurityTokenReference(document);
      reference.addWSSENamespace();
      reference.setKeyIdentifierEncKeySHA1(
          java.util.Base64.getEncoder().encodeToString(MessageDigest.getInstance("SHA-1").digest(wrapped)));
      it.setExternalKey(secret, reference.getElement());
    }, confirmations, List.of());
  }

  /** Gives the kept key for an EncryptedKeySHA1. */
  static CallbackHandler keeper(File secret) {
    return callbacks -> ((WSPasswordCallback) callbacks[0]).setKey(Files.readAllBytes(secret.toPath()));
  }

  interface Source {
    void giveTo(WSSecDerivedKeyBase user) throws Exception;
  }

  /** Signs and encrypts the Body. Tokens are signed, and headers encrypted too. */
  static void protect(Document document, WSSecHeader header, String[] job, Source source,
      List<WSEncryptionPart> tokens, List<WSEncryptionPart> headers) throws Exception {
    String soap = document.getDocumentElement().getNamespaceURI();
    boolean encryptsFirst = job[3].equals("encryptFirst");
    new WSSecTimestamp().build(document, header);
    List<WSEncryptionPart> signed = new ArrayList<>(tokens);
    List<WSEncryptionPart> encrypted = new ArrayList<>(headers);
    signed.add(new WSEncryptionPart("Body", soap, ""));
    signed.add(new WSEncryptionPart("Timestamp", WSConstants.WSU_NS, ""));
    encrypted.add(new WSEncryptionPart("Body", soap, "Content"));
    if (!encryptsFirst) {
      signed.addAll(headers);
      encrypted.addAll(tokens);
      encrypted.add(new WSEncryptionPart("Signature", WSConstants.SIG_NS, "Element"));
    } else if (!headers.isEmpty())
      signed.add(new WSEncryptionPart("EncryptedHeader", WSConstants.WSSE11_NS, ""));
    WSSecDKSign sign = new WSSecDKSign();
    sign.setSignatureAlgorithm(WSConstants.HMAC_SHA256);
    sign.setDigestAlgorithm("http://www.w3.org/2001/04/xmlenc#sha256");
    sign.setParts(signed);
    WSSecDKEncrypt encrypt = new WSSecDKEncrypt();
    encrypt.setSymmetricEncAlgorithm(WSConstants.AES_128);
    encrypt.setParts(encrypted);
    for (WSSecDerivedKeyBase it : List.of(sign, encrypt)) {
      it.setWscVersion(Integer.parseInt(job[2]));
      source.giveTo(it);
    }
    if (encryptsFirst) encrypt.build(document, header);
    sign.build(document, header);
    if (!encryptsFirst) encrypt.build(document, header);
  }
}
