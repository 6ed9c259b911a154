"""The words that cells hold, in English, Portuguese, Spanish, German, French and Italian.

They are marks such as "yes" and "forbidden", labels such as "start" and "any", and the nouns in "all lines" or "any
colour". Phrases are written as one word, without accents. The words of headers are in `inspection.words`.
"""

TOTALS = "total totals grandtotal subtotal sum totais totales soma suma summe gesamt gesamtsumme zwischensumme totale"
REMARKS = (
    "note notes comment comments remark remarks readme info instructions help legend average max min "
    "nota notas obs observacoes observaciones comentarios notiz notizen hinweis hinweise bemerkung bemerkungen"
)
START = "start initial inicio inicial anfang debut inizio"
IDLE = "idle empty clean vazio vazia limpa vacio vacia limpia nenhum ninguno leer keine vide aucun vuoto"
END = "end final finish fim fin ende fine"
EVERY = "all any default todas todos qualquer cualquiera alle beliebig toutes tous tutte tutti"
OTHER = (
    "other others else otherwise rest outro outra outros outras otro otra otros otras andere anderes sonst sonstige "
    "autre autres altro altri different diferente distinto distinta"
)
PLACEHOLDERS = "dummy depot none null origin init source sink ficticio"  # for a machine that has run nothing yet
FINISHED = (
    "complete shipped delivered teco clsd tabg fertig beendet finalizada finalizado termine terminee "
    "done finished completed cancelled canceled closed concluida concluido cancelada cancelado encerrada terminada "
    "terminado erledigt storniert abgeschlossen annule annulee annullato completato "
    "void voided deleted invoiced dispatched despatched closedshort technicallycomplete technicallycompleted "
    "technischabgeschlossen geloscht geliefert faturada faturado facturada anulada anulado cerrada cerrado cloture "
    "cloturee chiuso"
)
CANCELLED = "cancelled canceled storniert cancelado cancelada annule annulee annullato"
HELD = (
    "hold onhold held blocked suspended paused stopped credithold qualityhold gesperrt angehalten bloqueada bloqueado "
    "suspensa suspenso suspendida suspendido retenida bloque bloquee suspendu sospeso bloccato"
)
UNFINISHED = (
    "open new planned released created firm firmed scheduled started running inprogress wip active ready pending "
    "rel crtd aberta aberto abierta abierto planejada planificada liberada emandamento encurso offen neu geplant "
    "freigegeben inarbeit ouvert planifie encours aperto"
)
YES = "x y yes true ok 1 sim s si ja j wahr verdadeiro verdadero oui vrai"
NO = "n no false 0 nao nein falsch falso non faux"
FORBIDDEN = (
    "x xx xxx inf infinity infinite forbidden notallowed impossible never no blocked prohibited proibido proibida nao "
    "prohibido prohibida nopermitido naopermitido verboten gesperrt nein nichterlaubt nichtmoglich interdit vietato"
)
MACHINES = (
    "machine machines line lines productionline resource resources workcenter workcentre workstation maquina maquinas "
    "linha linhas recurso recursos centrotrabalho linea lineas centrotrabajo maschine maschinen linie linien anlage "
    "anlagen arbeitsplatz ressource ligne lignes macchina macchine"
)
OTHER_MACHINES = (
    "press presses equipment station booth oven mixer printer extruder reactor cell asset kiln furnace filler "
    "equipamento prensa injetora forno equipo horno presse ofen"
)
KINDS = (
    "product products sku item article part material colour color type producttype productgroup group category class "
    "grade recipe flavour flavor format tool mould mold die produto produtos artigo cor tipo grupo molde sabor "
    "receita producto productos articulo referencia produkt produkte artikel farbe typ sorte gruppe produktgruppe "
    "werkzeug produit couleur prodotto articolo colore"
)
GROUPS = "family families familia familias familie familien famille famiglia skus items colours colors materials"
PRODUCT = "product products sku item article part material produto producto articulo produkt artikel produit prodotto"
