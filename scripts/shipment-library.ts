// What a script has beside the library if its job ships packages or data files.
export { openShipment } from '../lib/script/shipment.ts';
