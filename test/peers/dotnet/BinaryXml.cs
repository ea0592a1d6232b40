// Reads and writes binary XML with Microsoft's own classes, and calls the ports of
// fixtures/wcf/orders-binary.wsdl with its WCF client.
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.Text;
using System.Xml;

public static class BinaryXml {
  // WCF does not export its dictionary.
  static readonly IXmlDictionary Dictionary = (IXmlDictionary)typeof(ChannelFactory).Assembly
    .GetType("System.ServiceModel.ServiceModelDictionary").GetField("Version1").GetValue(null);

  static XmlDictionaryString Entry(int index) => Dictionary.TryLookup(index, out var entry) ? entry : null;

  // Tells what Microsoft's reader finds, in the form of `events` in test/runtime/fast-infoset/documents.ts.
  static string Events(byte[] bytes) {
    var reader = XmlDictionaryReader.CreateBinaryReader(bytes, 0, bytes.Length, Dictionary, XmlDictionaryReaderQuotas.Max);
    string Name() => reader.Name + (reader.NamespaceURI == "" ? "" : "{" + reader.NamespaceURI + "}");
    var seen = new StringBuilder();
    while (reader.Read()) {
      if (reader.NodeType == XmlNodeType.EndElement) seen.Append("</>");
      else if (reader.NodeType == XmlNodeType.Element) {
        seen.Append("<" + Name());
        var attributes = "";
        while (reader.MoveToNextAttribute()) {
          if (reader.NamespaceURI == "http://www.w3.org/2000/xmlns/") seen.Append($" {reader.Name}=\"{reader.Value}\"");
          else attributes += $" {Name()}=\"{reader.Value}\"";
        }
        reader.MoveToElement();
        seen.Append(attributes + ">");
      } else if (reader.NodeType != XmlNodeType.Comment) seen.Append(reader.Value);
    }
    return seen.ToString();
  }

  static void Write(string name, Action<XmlDictionaryWriter> content) => Calls.Report("written " + name, () => {
    var stream = new MemoryStream();
    using (var writer = XmlDictionaryWriter.CreateBinaryWriter(stream, Dictionary)) {
      writer.WriteStartElement("s", Entry(1), Entry(2));
      content(writer);
      writer.WriteEndElement();
    }
    return new { bytes = stream.ToArray(), events = Events(stream.ToArray()) };
  });

  static void Each<T>(XmlDictionaryWriter writer, Action<T> write, params T[] values) {
    foreach (var value in values) {
      writer.WriteStartElement("v");
      writer.WriteStartAttribute("a");
      write(value);
      writer.WriteEndAttribute();
      write(value);
      writer.WriteEndElement();
    }
  }

  static void WriteAll() {
    var id = new Guid("00112233-4455-6677-8899-aabbccddeeff");
    var noon = new DateTime(2024, 2, 29, 12, 0, 0).AddTicks(1234500);
    DateTime[] dates = { DateTime.MinValue, DateTime.MaxValue, noon, DateTime.SpecifyKind(noon, DateTimeKind.Utc), DateTime.SpecifyKind(noon, DateTimeKind.Local) };
    TimeSpan[] spans = { TimeSpan.Zero, TimeSpan.MinValue, TimeSpan.MaxValue, TimeSpan.FromDays(400), TimeSpan.FromTicks(-1) };
    decimal[] decimals = { 0m, 1.50m, -0.0001m, decimal.MaxValue, decimal.MinValue, 1e-28m };
    double[] doubles = { 0.1, -0.0, double.NaN, double.PositiveInfinity, double.NegativeInfinity, double.Epsilon, double.MaxValue };
    float[] floats = { 0.1f, -0.0f, float.NaN, float.PositiveInfinity, float.NegativeInfinity, float.Epsilon, float.MaxValue };
    long[] longs = { 0, 1, -1, 127, 128, -32769, int.MaxValue, long.MinValue, long.MaxValue };
    Write("values", w => {
      Each(w, w.WriteValue, true, false);
      Each(w, w.WriteValue, longs);
      Each<object>(w, w.WriteValue, ulong.MaxValue);
      Each(w, w.WriteValue, floats);
      Each(w, w.WriteValue, doubles);
      Each(w, w.WriteValue, decimals);
      Each(w, w.WriteValue, dates);
      Each(w, w.WriteValue, spans);
      Each(w, w.WriteValue, id);
      Each(w, w.WriteValue, new UniqueId(id));
      Each<object>(w, w.WriteValue, new object[] { new object[] { 1, "two", 3.5, true, noon } });
    });
    Write("arrays", w => {
      w.WriteArray(null, "b", "", new[] { true, false }, 0, 2);
      w.WriteArray("p", "s", "urn:p", new short[] { -1, 2 }, 0, 2);
      w.WriteArray(null, Entry(5), Entry(3), new[] { int.MinValue }, 0, 1);
      w.WriteArray(null, "l", "", longs, 0, longs.Length);
      w.WriteArray(null, "f", "", floats, 0, floats.Length);
      w.WriteArray(null, "d", "", doubles, 0, doubles.Length);
      w.WriteArray(null, "m", "", decimals, 0, decimals.Length);
      w.WriteArray(null, "t", "", dates, 0, dates.Length);
      w.WriteArray(null, "t", "", spans, 0, spans.Length);
      w.WriteArray(null, "g", "", new[] { id, Guid.Empty }, 0, 2);
    });
    Write("text", w => {
      foreach (var count in new[] { 0, 1, 100, 300, 70_000 })
        Each(w, w.WriteString, new string('x', count), new string('語', count) + "😀");
      Each(w, w.WriteString, Entry(10));
      w.WriteComment("a comment");
      w.WriteStartElement("long", "name", "urn:long");
      w.WriteXmlnsAttribute("a", Entry(3));
      w.WriteAttributeString("xml", "lang", null, "de");
      w.WriteAttributeString("a", Entry(0), Entry(3), "1");
      w.WriteQualifiedName(Entry(5), Entry(3));
      w.WriteEndElement();
    });
    Write("bytes", w => {
      var bytes = Enumerable.Range(0, 70_000).Select(it => (byte)it).ToArray();
      var at = 0;
      foreach (var count in new[] { 1, 1, 2, 300, 69_000, 696 }) {
        w.WriteBase64(bytes, at, count);
        at += count;
      }
    });
    Write("narrowed", w => w.WriteValue(1048576.25));
  }

  static Binding Binary(CompressionFormat compression = CompressionFormat.None, bool addressing = true, TransferMode mode = TransferMode.Buffered) {
    var encoding = new BinaryMessageEncodingBindingElement { CompressionFormat = compression, ReaderQuotas = XmlDictionaryReaderQuotas.Max };
    if (!addressing) encoding.MessageVersion = MessageVersion.CreateVersion(EnvelopeVersion.Soap12, AddressingVersion.None);
    return new CustomBinding(encoding, new HttpTransportBindingElement { UseDefaultWebProxy = false, TransferMode = mode, MaxReceivedMessageSize = 1 << 20 });
  }

  static void CallAll(string name, IOrders port) {
    var order = new Order {
      Amount = 12345678901234567.890m,
      Id = long.MaxValue,
      Note = "<ü> & 😀\r\n",
      Placed = new DateTime(2024, 2, 29, 12, 30, 0, 123, DateTimeKind.Local),
      Scan = new byte[20_000],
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

  // args[0] is a file with a name and a document in base64 on each line. The ports
  // are served below args[1] over HTTP, and below args[2] over HTTPS with a password.
  public static void Run(string[] args) {
    Calls.Report("dictionary", () => Enumerable.Range(0, 10_000).Select(Entry).TakeWhile(it => it != null).Select(it => it.Value).ToArray());
    foreach (var line in File.ReadLines(args[0]).Select(it => it.Split('\t')))
      Calls.Report("read " + line[0], () => Events(Convert.FromBase64String(line[1])));
    WriteAll();

    CallAll("plain", Calls.Open<IOrders>(Binary(), args[1] + "/Binary"));
    CallAll("gzip", Calls.Open<IOrders>(Binary(CompressionFormat.GZip), args[1] + "/Binary"));
    CallAll("deflate", Calls.Open<IOrders>(Binary(CompressionFormat.Deflate), args[1] + "/Binary"));
    CallAll("streamed", Calls.Open<IOrders>(Binary(mode: TransferMode.Streamed), args[1] + "/Binary"));
    CallAll("streamed gzip", Calls.Open<IOrders>(Binary(CompressionFormat.GZip, mode: TransferMode.Streamed), args[1] + "/Binary"));
    CallAll("streamed deflate", Calls.Open<IOrders>(Binary(CompressionFormat.Deflate, mode: TransferMode.Streamed), args[1] + "/Binary"));
    CallAll("unaddressed", Calls.Open<IOrders>(Binary(addressing: false), args[1] + "/Unaddressed"));
    CallAll("netHttp", Calls.Open<IOrders>(new NetHttpBinding { UseDefaultWebProxy = false, ReaderQuotas = XmlDictionaryReaderQuotas.Max }, args[1] + "/Binary"));
    var secured = new CustomBinding(
      SecurityBindingElement.CreateUserNameOverTransportBindingElement(),
      new BinaryMessageEncodingBindingElement { ReaderQuotas = XmlDictionaryReaderQuotas.Max },
      new HttpsTransportBindingElement { UseDefaultWebProxy = false });
    IOrders LogIn(string password) => Calls.Open<IOrders>(secured, args[2] + "/Binary", Calls.Password("ann", password));
    CallAll("password", LogIn("sesame"));
    Calls.Report("wrong password", () => LogIn("guess").Caller());
  }
}
