// Calls the ports of fixtures/wcf/orders.wsdl over HTTPS, with a certificate as the message credential.
using System;
using System.Security.Cryptography.X509Certificates;
using System.ServiceModel;
using System.ServiceModel.Channels;

public static class CertificateClient {
  static Binding Basic(WSMessageEncoding encoding) {
    var binding = new BasicHttpBinding(BasicHttpSecurityMode.TransportWithMessageCredential) { MessageEncoding = encoding, UseDefaultWebProxy = false };
    binding.Security.Message.ClientCredentialType = BasicHttpMessageCredentialType.Certificate;
    return binding;
  }

  static Binding Ws(WSMessageEncoding encoding) {
    var binding = new WSHttpBinding(SecurityMode.TransportWithMessageCredential) { MessageEncoding = encoding, UseDefaultWebProxy = false };
    binding.Security.Transport.ClientCredentialType = HttpClientCredentialType.None;
    binding.Security.Message.ClientCredentialType = MessageCredentialType.Certificate;
    binding.Security.Message.EstablishSecurityContext = false;
    return binding;
  }

  // The ports are served below args[0], and the folder args[1] has the keys.
  public static void Run(string[] args) {
    foreach (var (name, binding) in new[] {
      ("Basic", Basic(WSMessageEncoding.Text)), ("BasicMtom", Basic(WSMessageEncoding.Mtom)),
      ("Ws", Ws(WSMessageEncoding.Text)), ("WsMtom", Ws(WSMessageEncoding.Mtom)),
    }) {
      IOrders As(string user) => Calls.Open<IOrders>(binding, $"{args[0]}/{name}", it =>
        it.ClientCertificate.Certificate = X509Certificate2.CreateFromPemFile($"{args[1]}/{user}.crt", $"{args[1]}/{user}.key"));
      var port = As("alice");
      Calls.Report(name + " Echo", () => port.Echo(new Order { Scan = new byte[3000] }).Scan.Length);
      Calls.Report(name + " Refuse", () => { port.Refuse(7); return null; });
      Calls.Report(name + " Caller", () => port.Caller());
      Calls.Report(name + " stranger", () => As("server").Caller());
    }
  }
}
