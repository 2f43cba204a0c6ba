import type { ImportField } from "../../contract/customer-import.ts";
import { fold } from "../../store/search-text.ts";

/**
 * Without case, accents, spaces and punctuation, and with "no" for "number", "num", "nr" and "#".
 * Of two columns for one field, the one in the earlier group is read.
 */
const NAMES: Readonly<Record<ImportField, readonly string[]>> = {
  account: [
    "account accountno accountid accountcode acct acctno konto kontono compte cuenta",
    `customerno customerid customercode custno custid clientno clientid clientcode memberno memberid
      membershipno kundenno kundennummer kdno kontonummer klantnummer noclient numeroclient
      numerodeclient codeclient numerodecliente codigocliente codicecliente`,
    "accountname",
    "id no code",
    "customer client member",
  ],
  fullName: [
    "fullname customername clientname membername displayname kundenname nomcomplet nombrecompleto",
    "name naam nom nombre nome",
    "customer client member kunde",
  ],
  firstName: ["firstname givenname forename first vorname prenom voornaam"],
  lastName: [
    `lastname surname familyname last nachname familienname nomdefamille achternaam apellido
      apellidos cognome`,
  ],
  email: [
    `email emailaddress customeremail mail emailadresse emailadres courriel adresseemail correo
      correoelectronico`,
  ],
  telephone: [
    "telephone telephoneno phone phoneno tel telno telefon telefonnummer telefono telefoon",
    "mobile mobileno mobilephone cell cellphone handy mobil portable movil",
  ],
  card: [
    `card cardno cardid loyaltycard loyaltycardno loyaltyno barcode karte kartennummer kartenno
      kundenkarte carte numerodecarte tarjeta kaartnummer`,
  ],
};

/** The groups of "ID" and of "Name". */
export const VAGUE_ACCOUNT_RANK = 3;
export const PLAIN_NAME_RANK = 1;

export interface Meaning {
  readonly field: ImportField;
  /** Lower is surer. */
  readonly rank: number;
}

const MEANINGS = Map.groupBy(
  Object.entries(NAMES).flatMap(([field, groups]) =>
    groups.flatMap((names, rank) =>
      names.split(/\s+/).map((name) => ({ name, field: field as ImportField, rank })),
    ),
  ),
  ({ name }) => name,
);

/** What a column of this title may hold. "Customer" is an account, or beside one, a name. */
export function meaningsOf(title: string): readonly Meaning[] {
  const name = fold(title)
    .replace(/\((optional|required)\)/, "")
    .replace(/(?<=\S\s*)#|^#(?=\s*$)|n°/g, "no")
    .replace(/[^\p{L}\p{N}]/gu, "")
    .replace(/(number|num|nr)(?=\d*$)/, "no");
  // A customer may have several cards: "Card 1", "Card 2".
  const cards = MEANINGS.get(name.replace(/\d+$/, ""))?.filter(({ field }) => field === "card");
  return MEANINGS.get(name) ?? cards ?? [];
}
