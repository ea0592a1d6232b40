// Hosts ASP.NET in this process, and serves each class of Asmx.cs as NAME.asmx.
using System;
using System.IO;
using System.Linq;
using System.Net;
using System.Web;
using System.Web.Hosting;

public class AsmxHost : MarshalByRefObject {
  static void Main(string[] args) {
    foreach (var name in new[] { "Literal", "Encoded" })
      File.WriteAllText(name + ".asmx", $"<%@ WebService Class=\"{name}, Peer\" %>");
    var host = ApplicationHost.CreateApplicationHost(typeof(AsmxHost), "/", Environment.CurrentDirectory);
    ((AsmxHost)host).Serve(args[0] + "/");
  }

  public void Serve(string url) {
    var listener = new HttpListener { Prefixes = { url } };
    listener.Start();
    Console.WriteLine("READY");
    while (true) HttpRuntime.ProcessRequest(new Exchange(listener.GetContext()));
  }
}

// Shows ASP.NET one request of the listener's, and sends its answer in one piece.
class Exchange : SimpleWorkerRequest {
  readonly HttpListenerRequest request;
  readonly HttpListenerResponse response;
  readonly MemoryStream received = new MemoryStream(), answer = new MemoryStream();

  public Exchange(HttpListenerContext context)
      : base(context.Request.Url.AbsolutePath.Substring(1), context.Request.Url.Query.TrimStart('?'), null) {
    request = context.Request;
    response = context.Response;
    request.InputStream.CopyTo(received);
  }

  public override string GetHttpVerbName() => request.HttpMethod;
  public override int GetLocalPort() => request.Url.Port;
  public override string GetKnownRequestHeader(int index) => request.Headers[GetKnownRequestHeaderName(index)];
  public override string GetUnknownRequestHeader(string name) => request.Headers[name];
  public override string[][] GetUnknownRequestHeaders() =>
    (from name in request.Headers.AllKeys
     where GetKnownRequestHeaderIndex(name) < 0
     select new[] { name, request.Headers[name] }).ToArray();
  public override bool IsEntireEntityBodyIsPreloaded() => true;
  public override byte[] GetPreloadedEntityBody() => received.ToArray();

  public override void SendStatus(int status, string text) => response.StatusCode = status;
  public override void SendKnownResponseHeader(int index, string value) =>
    SendUnknownResponseHeader(GetKnownResponseHeaderName(index), value);
  public override void SendUnknownResponseHeader(string name, string value) {
    if (name == "Content-Type") response.ContentType = value;
  }
  public override void SendResponseFromMemory(byte[] bytes, int length) => answer.Write(bytes, 0, length);
  public override void EndOfRequest() => response.Close(answer.ToArray(), true);
}
