"""What planners call due dates, calendars, months and weekdays, in the languages of the other tables.

As there, a role has tiers of phrases, best first, each written as one word without accents. A header is looked up
without its unit, its fillers and the words of DATE_OR_TIME, so "due" also stands for "Due date (planned)".
"""

DATE_OR_TIME = (
    "date dates time datetime dt at by data fecha datum zeit uhrzeit horario zeitpunkt "
    "job order ordem orden pedido auftrag commande ordine"
)

JOBS_TABLE = {
    "due": (
        "due duedate duedates duetime deadline deadlines dj prazo prazoentrega limite vencimento plazo plazoentrega "
        "vencimiento limiteentrega fallig falligkeit falligkeitsdatum falligam falligbis termin liefertermin endtermin "
        "fertigstellungstermin frist lieferfrist echeance delai butoir limitelivraison delailivraison scadenza",
        "delivery deliver deliverydue ship shipping dispatch promise promised need finishby latestfinish latestend "
        "customerdue requireddate requiredby requested requesteddelivery promiseddelivery "
        "entrega entregaprometida prometida compromiso "
        "necessidade lieferdatum lieferung wunschtermin kundentermin bedarfstermin spatestesende eckendtermin "
        "livraison consegna",
    ),
    "release": (
        "release releasedate releasedates releasetime rj earliest earlieststart notbefore startnotbefore "
        "startnoearlierthan liberacao liberacion iniciomaiscedo iniciomastemprano freigabe freigabedatum "
        "freigabetermin freigabezeit fruhesterstart fruhesterbeginn fruhesterstarttermin fruhestens fruhestensab "
        "auplustot debutauplustot liberation rilascio ankunftszeit instantechegada tempochegada tiempollegada",
        "ready readyfrom released available availablefrom availability arrival materialready materialavailable "
        "materialavailablefrom materialarrival material disponivel disponivelapartir disponiveldesde disponibilidade "
        "materialdisponivel chegada disponible disponibledesde disponibleapartir disponibilidad materialdisponible "
        "llegada verfugbar verfugbarab materialverfugbar materialverfugbarab bereitab disponibilite disponibile "
        "disponibiledal",
    ),
    "weight": (
        "penalty penalties weightlateness weighttardiness latenessweight tardinessweight lateweight delayweight "
        "penaltyweight latepenalty latenesspenalty tardinesspenalty delaypenalty latecost latenesscost tardinesscost "
        "delaycost costdelay costlateness penaltycost latefee wj multa multaatraso penalidade penalidadeatraso "
        "pesoatraso custoatraso penalizacao penalizacion penalizacionretraso pesoretraso costeretraso costoretraso "
        "strafe strafkosten vertragsstrafe verzugsstrafe verzugskosten verspatungskosten verspatungsgewicht gewichtung "
        "penalite penalites penaliteretard poidsretard penale penalita pesoritardo",
    ),
    "frozen": (
        "frozen frozento frozenmachine frozenline locked lockedto pinned pinnedto fixed firm congelado congelada "
        "fixado fixada fijado fijada fixiert eingefroren fige figee figesur figeesur gele gelesur congelato "
        "congelatosu fissato fissatosu",
    ),
    "frozen position": ("frozenposition frozensequence",),
}
# These head other things too: a column counts only if it holds dates, or its header says that it holds times.
DOUBTFUL_DATES = JOBS_TABLE["due"][1], JOBS_TABLE["release"][1]
PLAIN_RELEASE = "ready released arrival available chegada llegada"  # above numbers too, which "Material" is not
BARE_WEIGHT = "weight weights w peso gewicht poids"
PRIORITY = "priority prio urgency importance prioridade prioridad urgencia prioritat dringlichkeit priorite priorita"
SEQUENCE = "seq sequence position pos sequencia posicao secuencia posicion reihenfolge sequenza posizione"
PER = "per por pro je par"

AVAILABLE = (
    "available availablefrom availableafter free freefrom ready readyfrom busyuntil occupieduntil release disponivel "
    "disponivelapartir disponiveldesde livreapartir ocupadaate disponible disponibledesde disponibleapartir libredesde "
    "ocupadahasta verfugbar verfugbarab freiab belegtbis libreapartir disponibile disponibiledal disponibileda",
)
BARE_AVAILABLE = "available availabletime free disponivel disponible verfugbar disponibile"
