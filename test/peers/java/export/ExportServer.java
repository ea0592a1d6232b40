package export;

import com.sun.net.httpserver.HttpServer;
import java.net.InetSocketAddress;
import java.util.AbstractList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import javax.jws.WebParam;
import javax.jws.WebResult;
import javax.jws.WebService;
import javax.jws.soap.SOAPBinding;
import javax.xml.bind.annotation.XmlAttribute;
import javax.xml.bind.annotation.XmlSeeAlso;
import javax.xml.ws.Endpoint;
import javax.xml.ws.soap.AddressingFeature;
import javax.xml.ws.soap.MTOMFeature;

/** Makes each row of a long list only when the RI writes it, and stops half way until resume is called. */
@WebService(targetNamespace = "urn:export", portName = "ExportPort")
@SOAPBinding(parameterStyle = SOAPBinding.ParameterStyle.BARE)
public class ExportServer {
  @XmlSeeAlso(Marked.class)
  public static class Row {
    @XmlAttribute public int id;
    public String text;
  }

  public static class Marked extends Row {
    public boolean marked = true;
  }

  public static class Page {
    public List<Row> row;
    public int total;
  }

  private final Semaphore resumed = new Semaphore(0);

  /** A negative count makes the list fail half way. */
  @WebResult(name = "page")
  public Page export(@WebParam(name = "count") int count) {
    Page page = new Page();
    page.total = Math.abs(count);
    page.row =
        new AbstractList<Row>() {
          public int size() {
            return page.total;
          }

          public Row get(int index) {
            if (index == page.total / 2) {
              if (count < 0) throw new IllegalStateException("The cursor was lost");
              resumed.acquireUninterruptibly();
            }
            Row row = index % 2 == 0 ? new Row() : new Marked();
            row.id = index;
            row.text = "Zürich <東京> " + index;
            return row;
          }
        };
    return page;
  }

  public int resume(@WebParam(name = "permits") int permits) {
    resumed.release(permits);
    return permits;
  }

  public static void main(String[] args) throws Exception {
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.setExecutor(Executors.newFixedThreadPool(4));
    server.start();
    Endpoint.create(new ExportServer()).publish(server.createContext("/text"));
    Endpoint.create(new ExportServer(), new MTOMFeature(), new AddressingFeature())
        .publish(server.createContext("/mtom"));
    System.out.println("READY http://127.0.0.1:" + server.getAddress().getPort());
    while (System.in.read() >= 0) {}
    System.exit(0);
  }
}
