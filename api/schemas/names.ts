/** Spells out a union for a schema. The compiler refuses a list that lacks a member, or has one too many. */
export type Names<Union extends string> = { [Name in Union]: Name };
