// Holds secure conversations with Microsoft's WCF client.
using System;
using System.Security.Cryptography.X509Certificates;
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.ServiceModel.Description;
using System.ServiceModel.Security;
using System.Threading;
using System.Threading.Tasks;

public static class Conversations {
  static WSHttpBinding Ws(string version, MessageCredentialType credential) {
    var mode = SecurityMode.TransportWithMessageCredential;
    var binding = version == "ws2007" ? new WS2007HttpBinding(mode) : new WSHttpBinding(mode);
    binding.UseDefaultWebProxy = false;
    binding.Security.Transport.ClientCredentialType = HttpClientCredentialType.None;
    binding.Security.Message.ClientCredentialType = credential;
    return binding;
  }

  static void Converse(string name, IOrders port) {
    Calls.Report(name + " Caller", () => port.Caller());
    Calls.Report(name + " Echo", () => port.Echo(new Order { Scan = new byte[3000] }).Scan.Length);
    Calls.Report(name + " Refuse", () => { port.Refuse(7); return null; });
    Calls.Report(name + " Notify", () => { port.Notify(name); return null; });
    Calls.Report(name + " concurrent", () => Parallel.For(0, 20, _ => port.Caller()).IsCompleted);
    Calls.Report(name + " Close", () => { ((IClientChannel)port).Close(); return null; });
  }

  // The endpoints are below args[0], and args[1] and args[2] are the files of a certificate and its key.
  public static void Run(string[] args) {
    var ann = Calls.Password("ann", "sesame");
    foreach (var version in new[] { "wsHttp", "ws2007" }) {
      IOrders Open(string path, Binding binding, Action<ClientCredentials> credentials) =>
        Calls.Open<IOrders>(binding, $"{args[0]}/{version}/{path}", credentials);
      WSHttpBinding Password() => Ws(version, MessageCredentialType.UserName);

      Converse(version + " password", Open("password", Password(), ann));
      Converse(version + " certificate", Open("certificate", Ws(version, MessageCredentialType.Certificate),
        it => it.ClientCertificate.Certificate = X509Certificate2.CreateFromPemFile(args[1], args[2])));
      var mtom = Password();
      mtom.MessageEncoding = WSMessageEncoding.Mtom;
      mtom.Security.Message.AlgorithmSuite = SecurityAlgorithmSuite.Basic256Sha256;
      Converse(version + " mtom", Open("mtom", mtom, ann));

      var binary = new CustomBinding(Password());
      binary.Elements[binary.Elements.IndexOf(binary.Elements.Find<MessageEncodingBindingElement>())] = new BinaryMessageEncodingBindingElement();
      Converse(version + " binary", Open("binary", binary, ann));

      var hasty = new CustomBinding(Password());
      var keys = hasty.Elements.Find<SecurityBindingElement>().LocalClientSettings;
      keys.SessionKeyRenewalInterval = keys.SessionKeyRolloverInterval = TimeSpan.FromMilliseconds(100);
      var renewing = Open("renewing", hasty, ann);
      Calls.Report(version + " renewing", () => {
        for (var i = 0; i < 2; i++) {
          renewing.Caller();
          Thread.Sleep(150);
        }
        var caller = renewing.Caller();
        ((IClientChannel)renewing).Close();
        return caller;
      });

      Calls.Report(version + " wrong", () => Open("wrong", Password(), Calls.Password("ann", "guess")).Caller());
      Calls.Report(version + " forgetful", () => Open("forgetful", Password(), ann).Caller());
    }
  }
}
