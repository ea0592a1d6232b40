import javax.xml.namespace.QName;
import org.apache.axis.AxisEngine;
import org.apache.axis.Message;
import org.apache.axis.MessageContext;
import org.apache.axis.client.AxisClient;
import org.apache.axis.configuration.SimpleProvider;
import org.apache.axis.encoding.ser.BeanDeserializerFactory;
import org.apache.axis.encoding.ser.BeanSerializerFactory;
import org.apache.axis.message.RPCElement;
import org.apache.axis.message.RPCParam;
import org.apache.axis.message.SOAPEnvelope;
import org.apache.axis.message.SOAPHeaderElement;

/** Prints the request of Axis 1.4 whose header and body share an object. */
public class People {
  public static class Person {
    public String name;
    public Person friend;
  }

  public static void main(String[] args) throws Exception {
    Person ann = new Person();
    Person bob = new Person();
    ann.name = "Ann";
    bob.name = "Bob";
    bob.friend = ann;

    MessageContext context = new MessageContext(new AxisClient(new SimpleProvider()));
    context.setProperty(AxisEngine.PROP_DOMULTIREFS, true);
    QName type = new QName("urn:people", "Person");
    context.getTypeMappingRegistry().getOrMakeTypeMapping(context.getEncodingStyle())
        .register(Person.class, type,
            new BeanSerializerFactory(Person.class, type),
            new BeanDeserializerFactory(Person.class, type));
    SOAPEnvelope envelope = new SOAPEnvelope();
    envelope.addHeader(new SOAPHeaderElement("urn:people", "caller", ann));
    envelope.addBodyElement(
        new RPCElement("urn:people", "meet", new Object[] {new RPCParam("person", bob)}));
    Message message = new Message(envelope);
    message.setMessageContext(context);
    System.out.println(message.getSOAPPartAsString());
  }
}
