// Calls the ports of fixtures/wcf/orders.wsdl with Microsoft's WCF client.
using System;
using System.ServiceModel;
using System.ServiceModel.Channels;

public static class OrdersClient {
  static Binding Basic(WSMessageEncoding encoding, BasicHttpSecurityMode mode) =>
    new BasicHttpBinding(mode) { MessageEncoding = encoding, UseDefaultWebProxy = false };

  static Binding Ws(WSMessageEncoding encoding, SecurityMode mode) {
    var binding = new WSHttpBinding(mode) { MessageEncoding = encoding, UseDefaultWebProxy = false };
    binding.Security.Transport.ClientCredentialType = HttpClientCredentialType.None;
    binding.Security.Message.ClientCredentialType = MessageCredentialType.UserName;
    binding.Security.Message.EstablishSecurityContext = false;
    return binding;
  }

  static void CallAll(string name, IOrders port) {
    var order = new Order {
      Amount = 12345678901234567.890m,
      Id = long.MaxValue,
      Note = "<ü> & 😀",
      Placed = new DateTime(2024, 2, 29, 12, 30, 0, 123, DateTimeKind.Utc),
      Scan = new byte[3000],
    };
    new Random(1).NextBytes(order.Scan);
    Calls.Report(name + " Echo", () => {
      var back = port.Echo(order);
      return (back.Amount, back.Id, back.Note, back.Placed) == (order.Amount, order.Id, order.Note, order.Placed)
        && back.Scan.AsSpan().SequenceEqual(order.Scan);
    });
    Calls.Report(name + " Refuse", () => { port.Refuse(7); return null; });
    Calls.Report(name + " Caller", () => port.Caller());
    Calls.Report(name + " Notify", () => { port.Notify(name); return null; });
  }

  // The ports are served below args[0] over HTTP, and below args[1] over HTTPS with a password.
  public static void Run(string[] args) {
    foreach (var encoding in new[] { WSMessageEncoding.Text, WSMessageEncoding.Mtom }) {
      var suffix = encoding == WSMessageEncoding.Mtom ? "Mtom" : "";
      foreach (var (port, open, secured) in new[] {
        ("Basic" + suffix, Basic(encoding, BasicHttpSecurityMode.None), Basic(encoding, BasicHttpSecurityMode.TransportWithMessageCredential)),
        ("Ws" + suffix, Ws(encoding, SecurityMode.None), Ws(encoding, SecurityMode.TransportWithMessageCredential)),
      }) {
        CallAll("open " + port, Calls.Open<IOrders>(open, $"{args[0]}/{port}"));
        IOrders LogIn(string password) => Calls.Open<IOrders>(secured, $"{args[1]}/{port}", Calls.Password("ann", password));
        CallAll("password " + port, LogIn("sesame"));
        Calls.Report("wrong password " + port, () => LogIn("guess").Caller());
      }
    }
    var standard = Calls.Open<IOrders>(Ws(WSMessageEncoding.Text, SecurityMode.None), args[0] + "/standard");
    Calls.Report("status 400", () => { standard.Refuse(7); return null; });
    Tables.Run(args[0] + "/tables");
    for (var i = 2; i < args.Length; i += 2) Issuers.Check(args[i], args[i + 1]);
  }
}

[ServiceContract(Namespace = "urn:t"), XmlSerializerFormat(Style = OperationFormatStyle.Rpc, Use = OperationFormatUse.Encoded)]
public interface ITables {
  [OperationContract(Action = "", ReplyAction = "*")]
  [return: MessageParameter(Name = "rows")]
  string[][] echo(string[][] rows, ref int[][][] cube);
}

public static class Tables {
  public static void Run(string url) => Calls.Report("jagged", () => {
    var port = Calls.Open<ITables>(new BasicHttpBinding { UseDefaultWebProxy = false }, url);
    var cube = new[] { new[] { new[] { 1, 2 }, new int[0] } };
    var rows = port.echo(new[] { new[] { "a", "b" }, new string[0], new[] { "c" } }, ref cube);
    return new { rows, cube };
  });
}

public static class Issuers {
  // Asks the class by which WCF finds a certificate, which its client does not export.
  public static void Check(string file, string name) => Calls.Report(file, () => {
    var certificate = new System.Security.Cryptography.X509Certificates.X509Certificate2(file);
    var type = typeof(ChannelFactory).Assembly.GetType("System.IdentityModel.Tokens.X509IssuerSerialKeyIdentifierClause");
    var clause = Activator.CreateInstance(type, certificate);
    var serial = type.GetProperty("IssuerSerialNumber").GetValue(clause);
    return type.GetMethod("Matches", new[] { typeof(string), typeof(string) }).Invoke(clause, new[] { name, serial });
  });
}
