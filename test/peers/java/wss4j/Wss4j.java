import java.io.File;
import java.io.FileInputStream;
import java.nio.file.Files;
import java.security.KeyStore;
import java.util.List;
import javax.security.auth.callback.CallbackHandler;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.apache.ws.security.*;
import org.apache.ws.security.components.crypto.Merlin;
import org.apache.ws.security.message.*;
import org.w3c.dom.Document;

/**
 * Works as "server" on the files of a folder. Each argument is a job:
 * "open FILE", "seal FILE STEP...", or one of Symmetric's. FILE.out gets the result.
 */
public class Wss4j {
  static final Merlin crypto = new Merlin();
  static final CallbackHandler passwords =
      callbacks -> ((WSPasswordCallback) callbacks[0]).setPassword("sesame");

  public static void main(String[] args) throws Exception {
    WSSConfig.init();
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(new FileInputStream(new File(args[0], "server.p12")), "sesame".toCharArray());
    store.setCertificateEntry(
        "alice", crypto.loadCertificate(new FileInputStream(new File(args[0], "alice.crt"))));
    crypto.setKeyStore(store);
    DocumentBuilderFactory parsers = DocumentBuilderFactory.newInstance();
    parsers.setNamespaceAware(true);
    for (int i = 1; i < args.length; i++) {
      String[] job = args[i].split(" ");
      File out = new File(args[0], job[1] + ".out");
      try {
        Document document = parsers.newDocumentBuilder().parse(new File(args[0], job[1]));
        File secret = new File(args[0], job[1] + ".secret");
        if (job[0].equals("seal")) seal(document, job);
        else if (job[0].equals("ask")) Symmetric.ask(document, job, secret);
        else if (job[0].equals("answer")) Symmetric.answer(document, job);
        else open(document, job[0].equals("read") ? Symmetric.keeper(secret) : passwords);
        TransformerFactory.newInstance()
            .newTransformer()
            .transform(new DOMSource(document), new StreamResult(out));
      } catch (Exception e) {
        Files.writeString(out.toPath(), "FAILED " + e + " " + e.getCause());
      }
    }
  }

  /** Notes on the Envelope what was found and passed, as a sum of WSConstants' actions. */
  static void open(Document document, CallbackHandler secrets) throws Exception {
    int actions = 0;
    for (WSSecurityEngineResult result :
        new WSSecurityEngine().processSecurityHeader(document, null, secrets, crypto))
      actions |= (Integer) result.get(WSSecurityEngineResult.TAG_ACTION);
    document.getDocumentElement().setAttribute("actions", "" + (actions & ~WSConstants.BST));
  }

  static void seal(Document document, String[] job) throws Exception {
    String soap = document.getDocumentElement().getNamespaceURI();
    WSSecHeader header = new WSSecHeader();
    header.insertSecurityHeader(document);
    new WSSecTimestamp().build(document, header);
    for (int i = 2; i < job.length; i++) {
      String[] step = job[i].split(",");
      int reference = WSConstants.class.getField(step[1]).getInt(null);
      if (step[0].startsWith("sign")) {
        WSSecSignature signature = new WSSecSignature();
        signature.setUserInfo("server", "sesame");
        signature.setUseSingleCertificate(!step[0].equals("signWithPath"));
        signature.setKeyIdentifierType(reference);
        signature.setSignatureAlgorithm("http://www.w3.org/2001/04/xmldsig-more#rsa-sha256");
        signature.setDigestAlgo("http://www.w3.org/2001/04/xmlenc#sha256");
        signature.setParts(
            List.of(
                new WSEncryptionPart("Body", soap, ""),
                new WSEncryptionPart("Timestamp", WSConstants.WSU_NS, "")));
        signature.build(document, crypto, header);
      } else {
        WSSecEncrypt encrypt = new WSSecEncrypt();
        encrypt.setUserInfo("alice");
        encrypt.setKeyIdentifierType(reference);
        encrypt.setSymmetricEncAlgorithm((String) WSConstants.class.getField(step[2]).get(null));
        encrypt.setKeyEnc(WSConstants.KEYTRANSPORT_RSAOEP);
        if (step[0].equals("encryptSignature"))
          encrypt.setParts(
              List.of(
                  new WSEncryptionPart("Body", soap, "Content"),
                  new WSEncryptionPart("Signature", WSConstants.SIG_NS, "Element")));
        encrypt.build(document, crypto, header);
      }
    }
  }
}
