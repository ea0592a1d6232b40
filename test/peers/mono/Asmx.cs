// ASMX services with what such services commonly have. Our client is made from their own WSDLs.
using System.Data;
using System.Web.Services;
using System.Web.Services.Protocols;

public class Ticket : SoapHeader {
  public string Value;
}

[WebService(Namespace = "urn:asmx")]
public class Literal : WebService {
  public Ticket ticket;

  [WebMethod, SoapHeader("ticket", Direction = SoapHeaderDirection.InOut)]
  public int Divide(int a, int b, out int rest) {
    if (b == 0) throw new SoapException("No zero.", SoapException.ClientFaultCode);
    ticket = new Ticket { Value = ticket.Value + " seen" };
    rest = a % b;
    return a / b;
  }

  [WebMethod]
  public DataSet Stock() {
    var set = new DataSet("Stock");
    var table = set.Tables.Add("Item");
    table.Columns.Add("Sku");
    table.Rows.Add("A-1");
    table.Rows.Add("B-2");
    return set;
  }

  [WebMethod]
  public int Count(DataSet set) => set.Tables["Item"].Rows.Count;
}

public class Link {
  public string Name;
  public Link Next;
}

[WebService(Namespace = "urn:asmx"), SoapRpcService]
public class Encoded : WebService {
  [WebMethod]
  public string[][] Rows(string[][] rows) => rows;

  [WebMethod]
  public Link Step(Link link) => link.Next;
}
