import { brand, SoapFault } from "../../spi.js";
import type { SoapFaultInit } from "../../spi.js";

/**
 * A fault that came without the signature that the client asks for. Anyone on
 * the way could have made it, so it is never a declared fault.
 */
export class UnverifiedFault extends SoapFault {
  /** The name of the error's class. */
  override name = "UnverifiedFault";

  constructor(reason: string, init?: SoapFaultInit) {
    super(reason, init);
    this.message = `The reply is a fault that is not signed: ${reason}`;
  }
}
brand(UnverifiedFault, "UnverifiedFault");
