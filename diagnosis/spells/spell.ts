/** Losses as shares of what a healthy string would give. A gain is negative. */
export interface Figures {
  voltageLoss: number;
  currentLoss: number;
  /** In Ω: what would explain the lost voltage. */
  resistance: number;
  /** The models' probability for the verdict. Null where a rule gave it. */
  confidence: number | null;
}

/**
 * A run of one day's samples or polls that tell the same of a string or a device: a fault, or that it is gone.
 * It is stored as JSON, and `source`, `subject`, `verdict` and `started` together name it.
 */
export interface Spell {
  /** `reading` and `curve` spells can be made again from the day's samples. A device's cannot. */
  source: 'reading' | 'curve' | 'device';
  /** The id of the string, or of the device. */
  subject: string;
  verdict: string;
  started: number;
  lastSeen: number;
  samples: number;
  figures: Figures | null;
  reason: string;
}
