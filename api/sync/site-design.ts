/** A site file with no device, address or secret: all that training needs. */
export interface SiteDesign {
  site: { name: string; timezone: string };
  /** Datasheets, which the central site hands to training unread. */
  modules: Record<string, object>;
  strings: Record<string, { module: string; series: number; parallel: number }>;
}
